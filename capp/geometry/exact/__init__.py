"""STEP solids with true surfaces, rebuilt from labelled meshes."""
