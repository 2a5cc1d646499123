from skillverdict.commands.main import main

main()
