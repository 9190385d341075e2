"""HGAP as Hu, Liu, Zhao, Zhou and Min published it."""
