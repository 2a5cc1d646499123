"""Does a skill load when it should, and only then?"""
