from dynsub.cli import main

raise SystemExit(main())
