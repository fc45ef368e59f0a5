"""What several tests say together."""
