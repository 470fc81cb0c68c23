"""MEFF: one derivatives market behind a FIX gateway and a binary one."""
