"""What the Proctor and density kinds share: the curve, the oversize correction, the checks and the charts."""
