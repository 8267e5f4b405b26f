"""What the tools that compare mk2ninja with GNU make share."""
