"""What the frozen `riskworth` runs."""

from riskworth._cli.main import main

raise SystemExit(main())
