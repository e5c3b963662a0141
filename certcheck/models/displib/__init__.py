"""Any problem of DISPLIB: operations, resources and a cost."""
