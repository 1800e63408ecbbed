"""Weather, the simulated rig, the chip emulators, and runs of the controller against them."""
