// SPDX-License-Identifier: GPL-2.0-only

// Runs any scenario and prints its result as JSON, as `manet-cache run --json` does:
//
//   manet-cache-sim --scenario=lacma --scheme=hybrid-cache --cache.capacity=10 --RngRun=3

#include "ns3/command-line.h"
#include "ns3/manet-cache-simulation.h"
#include "ns3/simulator.h"

#include <iostream>
#include <iterator>
#include <stdexcept>

using namespace ns3;

namespace
{

/// An option that is left at this takes the scenario's value. Campaign managers pass defaults back.
const std::string UNSET = "inherit";
constexpr int PROGRESS_STEPS = 200;

/// An option's whole text. As a plain string, CommandLine would cut it at the first space.
struct Text
{
    std::string value;
};

std::istream&
operator>>(std::istream& in, Text& text)
{
    text.value.assign(std::istreambuf_iterator<char>(in), {});
    return in;
}

std::ostream&
operator<<(std::ostream& out, const Text& text)
{
    return out << text.value;
}

void
Simulate(const std::string& scenario, const std::map<std::string, Text>& options, bool progress)
{
    const auto system = CreateObject<ManetCache>();
    system->Load(scenario);
    for (const auto& [key, text] : options)
    {
        if (text.value != UNSET)
        {
            system->Set(key, text.value);
        }
    }
    ManetCacheSimulation simulation(system);
    for (int step = 1; step <= PROGRESS_STEPS; ++step)
    {
        simulation.Run(static_cast<double>(step) / PROGRESS_STEPS);
        if (progress)
        {
            std::cout << '\n' << std::flush;
        }
    }
    for (const auto& warning : simulation.GetWarnings())
    {
        std::cerr << "warning: " << warning << '\n';
    }
    std::cout << simulation.GetResult() << '\n';
    Simulator::Destroy();
}

} // namespace

int
main(int argc, char* argv[])
{
    Text scenario{"demo"};
    bool progress = false;
    bool versions = false;
    std::map<std::string, Text> options;
    CommandLine cmd(__FILE__);
    cmd.AddValue("scenario", "A preset's name, or a TOML file", scenario);
    cmd.AddValue("progress", "Print an empty line for each 200th of the run", progress);
    cmd.AddValue("versions", "Print the versions of manet-cache and ns-3, and stop", versions);
    for (const auto& [key, help] : ManetCache::GetKeys())
    {
        cmd.AddValue(key, help, options[key] = Text{UNSET});
    }
    cmd.Parse(argc, argv);

    if (versions)
    {
        std::cout << ManetCacheSimulation::GetVersions() << '\n';
        return 0;
    }
    try
    {
        Simulate(scenario.value, options, progress);
    }
    catch (const std::invalid_argument& error)
    {
        std::cerr << "error: " << error.what() << '\n';
        return 2;
    }
    return 0;
}
