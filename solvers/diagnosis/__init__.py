"""Why a problem has no plan, and the change that mends it."""
