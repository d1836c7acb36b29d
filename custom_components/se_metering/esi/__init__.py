"""What we serve to meters, as the energy service interface of the network."""
