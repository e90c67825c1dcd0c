// SPDX-License-Identifier: GPL-2.0-only

// Runs the suites against an installed ns-3. A tree has its own runner.

#include "ns3/test.h"

int
main(int argc, char* argv[])
{
    return ns3::TestRunner::Run(argc, argv);
}
