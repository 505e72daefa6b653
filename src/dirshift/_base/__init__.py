"""What every layer needs: argument checks, errors, compiling, threads and progress."""
