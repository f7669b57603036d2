"""The soak: suppliers file, try, mend and withdraw while the portal's processes are killed at random.

Start at `__main__`, which runs the rounds. `model` plans each submission and predicts its effect,
`killing` kills, and `checks` compares the portal with the model.
"""
