"""The floor plans: everything that is placed or routed on purpose."""
