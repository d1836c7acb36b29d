"""Our hold on ZHA's gateway and zigpy's packets."""
