"""Where to put regional offices, new branches and efficient facilities. docs/siting.md gives the models."""
