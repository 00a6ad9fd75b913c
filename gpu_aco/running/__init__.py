"""One solve: its loop, budget, checkpoints, start plan and recovery."""
