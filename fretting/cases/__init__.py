"""What a case file and a material file may say."""
