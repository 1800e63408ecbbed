"""The controller. Time and readings go in, moves come out; it has no clock, thread or device."""
