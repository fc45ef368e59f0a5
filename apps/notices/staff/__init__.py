"""The notices that staff choose."""
