"""The pages that show samples and projects with their tests."""
