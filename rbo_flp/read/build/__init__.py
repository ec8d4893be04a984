"""From a Plan to an Instance, with no guessing."""
