"""A declaration and its calculation as screen, paper and text."""
