"""The only code that touches the running objects of ZHA and zigpy."""
