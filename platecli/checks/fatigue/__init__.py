"""`fatigue`: the damage that the traffic does at each detail, summed at one physical point."""
