from mtlt_site.cli import main

main()
