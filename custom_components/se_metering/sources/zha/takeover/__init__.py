"""Our totals in the place of ZHA's sensors."""
