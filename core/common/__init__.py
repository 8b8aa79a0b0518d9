"""What every layer shares: frozen values, numbers in words, progress and executors."""
