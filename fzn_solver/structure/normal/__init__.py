"""The normal form: what each variable and Boolean stands for, whatever the spelling."""
