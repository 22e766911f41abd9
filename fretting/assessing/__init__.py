"""`fretting assess`: the life of a stress history that another solver found."""
