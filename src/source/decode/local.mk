# Reading files of every kind: their containers, pictures and colours.
