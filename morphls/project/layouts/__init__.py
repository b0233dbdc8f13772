"""How files make a grammar: by imports, or by the build of a GiellaLT or Apertium repository."""
