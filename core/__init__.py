"""Branchfold without its pages: intake, models, figures, reports and the store."""
