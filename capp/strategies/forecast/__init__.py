"""What the operations of a setup will take, worked out on points before any of them is simulated."""
