"""The week of a UK site investigation laboratory, step by step."""
