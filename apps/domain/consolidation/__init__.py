"""What the oedometer and the permeability tests are made of."""
