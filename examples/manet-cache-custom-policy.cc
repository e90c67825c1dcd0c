// SPDX-License-Identifier: GPL-2.0-only

// A cache policy in C++: admit an item only on its second request, and evict the least recent.

#include "ns3/command-line.h"
#include "ns3/manet-cache-application.h"
#include "ns3/manet-cache-simulation.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <iostream>
#include <map>

using namespace ns3;

class SecondRequestPolicy : public ManetCachePolicy
{
  public:
    void NotifyRequest(uint32_t item) override
    {
        ++m_requests[item];
        m_lastRequest[item] = Simulator::Now();
    }

    bool Admit(uint32_t item, uint32_t /*bytes*/) override
    {
        return m_requests[item] >= 2;
    }

    uint32_t ChooseVictim(const std::vector<uint32_t>& candidates) override
    {
        return *std::min_element(candidates.begin(), candidates.end(), [&](uint32_t a, uint32_t b) {
            return m_lastRequest[a] < m_lastRequest[b];
        });
    }

  private:
    std::map<uint32_t, uint32_t> m_requests;
    std::map<uint32_t, Time> m_lastRequest;
};

int
main(int argc, char* argv[])
{
    bool custom = true;
    CommandLine cmd(__FILE__);
    cmd.AddValue("custom", "Use this policy; otherwise plain LRU", custom);
    cmd.Parse(argc, argv);

    const auto system = CreateObject<ManetCache>();
    system->Load("demo");
    system->Set("scheme", "requester");
    system->Set("network.link", "ideal");

    ManetCacheSimulation simulation(system);
    const ApplicationContainer& applications = simulation.GetApplications();
    for (auto each = applications.Begin(); custom && each != applications.End(); ++each)
    {
        DynamicCast<ManetCacheApplication>(*each)->SetPolicy(CreateObject<SecondRequestPolicy>());
    }
    simulation.Run();
    system->PrintMetrics(std::cout);
    Simulator::Destroy();
    return 0;
}
