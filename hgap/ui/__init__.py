"""The dashboard's parts, and the background jobs behind them."""
