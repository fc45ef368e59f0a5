"""The pages of taught forms: teaching one, the list of them, and importing many files."""
