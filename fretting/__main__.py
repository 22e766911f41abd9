"""Lets `python -m fretting` stand for the `fretting` command."""

from fretting.command_line import main

if __name__ == "__main__":
    main(prog_name="fretting")
