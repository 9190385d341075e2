"""The Track page: what was really done, and what now?"""
