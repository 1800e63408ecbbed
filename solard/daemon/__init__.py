"""The loop that runs the controller on a rig, with its jobs, logs, state and socket."""
