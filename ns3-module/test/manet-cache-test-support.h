// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_CACHE_TEST_SUPPORT_H
#define MANET_CACHE_TEST_SUPPORT_H

#include "ns3/abort.h"
#include "ns3/ipv4-address-generator.h"
#include "ns3/manet-cache-application.h"
#include "ns3/manet-cache-simulation.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"
#include "ns3/test.h"

#include <map>
#include <vector>

namespace ns3::manetcache::test
{

using Settings = std::map<std::string, std::string>;
using Source = ManetCacheApplication::Source;
using Traffic = ManetCacheApplication::Traffic;

/// A test that leaves ns-3 as it found it.
class Case : public TestCase
{
  public:
    explicit Case(const std::string& name)
        : TestCase(name)
    {
    }

  protected:
    static void Reset()
    {
        Simulator::Destroy();
        Ipv4AddressGenerator::Reset();
        RngSeedManager::SetRun(1);
    }

  private:
    void DoTeardown() override
    {
        Reset();
    }
};

/// The defaults, changed by each of the lists in turn.
inline Ptr<ManetCache>
MakeSystem(const std::vector<Settings>& lists)
{
    const auto system = CreateObject<ManetCache>();
    for (const auto& list : lists)
    {
        for (const auto& [key, value] : list)
        {
            system->Set(key, value);
        }
    }
    return system;
}

/// Nodes 200 m apart, each in range of the next alone. Node 0 is the origin, and nobody asks.
inline Settings
Chain(uint32_t nodes)
{
    std::string places;
    for (uint32_t node = 0; node < nodes; ++node)
    {
        places += "[" + std::to_string(200 * node) + ", 0],";
    }
    return {{"network.nodes", std::to_string(nodes)},
            {"network.width", "10000"},
            {"mobility.fixed", "[" + places + "]"},
            {"content.origins", "[0]"},
            {"workload.nodes", "[]"}};
}

inline void
RequestAt(double seconds, const ApplicationContainer& applications, uint32_t node, uint32_t item)
{
    const auto application = DynamicCast<ManetCacheApplication>(applications.Get(node));
    Simulator::Schedule(Seconds(seconds), &ManetCacheApplication::Request, application, item);
}

/// Everything that the applications' trace sources said, in order.
struct Log
{
    struct Hit
    {
        uint32_t node;
        Source source;
        uint32_t hops;
        Time delay;
    };

    /// A node and an item, or a node and a number of bytes.
    using Pairs = std::vector<std::pair<uint32_t, uint32_t>>;

    explicit Log(const ApplicationContainer& applications)
    {
        for (uint32_t node = 0; node < applications.GetN(); ++node)
        {
            const auto connect = [&](const char* source, auto callback) {
                NS_ABORT_UNLESS(
                    applications.Get(node)->TraceConnectWithoutContext(source, callback));
            };
            connect("Request", MakeBoundCallback(&Log::OnItem, &requests, node));
            connect("Failure", MakeBoundCallback(&Log::OnItem, &failures, node));
            connect("Store", MakeBoundCallback(&Log::OnItem, &stores, node));
            connect("Evict", MakeBoundCallback(&Log::OnItem, &evictions, node));
            connect("Hit", MakeBoundCallback(&Log::OnHit, this, node));
            connect("Message", MakeBoundCallback(&Log::OnMessage, this, node));
        }
    }

    static void OnItem(Pairs* pairs, uint32_t node, uint32_t item)
    {
        pairs->emplace_back(node, item);
    }

    static void OnHit(Log* log,
                      uint32_t node,
                      uint32_t /*item*/,
                      Source source,
                      uint32_t hops,
                      Time delay)
    {
        log->hits.push_back({node, source, hops, delay});
    }

    static void OnMessage(Log* log, uint32_t node, Traffic traffic, uint32_t bytes)
    {
        log->messages[traffic].emplace_back(node, bytes);
    }

    /// The nodes that sent this kind, as in "3 2 1".
    std::string Senders(Traffic traffic)
    {
        std::string senders;
        for (const auto& message : messages[traffic])
        {
            senders += (senders.empty() ? "" : " ") + std::to_string(message.first);
        }
        return senders;
    }

    Pairs requests;
    Pairs failures;
    Pairs stores;
    Pairs evictions;
    std::vector<Hit> hits;
    std::map<Traffic, Pairs> messages;
};

} // namespace ns3::manetcache::test

#endif // MANET_CACHE_TEST_SUPPORT_H
