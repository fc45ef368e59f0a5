"""The day's work: the home page, receiving, the schedule, the oven list, and what is printed for the bench."""
