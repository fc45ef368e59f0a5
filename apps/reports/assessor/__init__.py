"""The one PDF for an assessor: a period's budgets, control charts, proficiency rounds and verification."""
