"""What every layer shares: errors, findings, names, literals and columns."""
