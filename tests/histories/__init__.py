"""Histories of everyday changes, judged by what the shops hold afterwards.

| File | Job |
|---|---|
| `catalog.py` | The plain products that everything else speaks of |
| `shops/`, `sources.py` | Read and edit a sandbox or a file, with none of the adapters' code |
| `model.py`, `outcome.py` | Whose each product is, what the jobs remember, and what a run named |
| `loads.py`, `feeds.py`, `checks.py` | What a shop must hold after a run, and what excuses a difference |
| `edits.py`, `history.py` | The steps. A history prints as a program that replays it |
| `choices.py`, `machine.py` | Which steps are drawn, and the Hypothesis state machine that draws them |
| `world.py` | Sandboxes in this process, their clock, and killing a run |
| `shrinking.py`, `__main__.py` | Shortening a history that failed, and the long mode |
"""
