"""Each fault is committed by a client on a real socket, through the relay, against the simulator."""
