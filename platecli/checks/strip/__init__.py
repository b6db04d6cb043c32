"""Elastic checks from the finite strip model, with the loads at their worst positions."""
