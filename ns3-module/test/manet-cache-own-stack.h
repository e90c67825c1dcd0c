// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_CACHE_OWN_STACK_H
#define MANET_CACHE_OWN_STACK_H

#include "manet-cache-test-support.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/manet-cache-helper.h"
#include "ns3/simple-channel.h"
#include "ns3/simple-net-device-helper.h"
#include "ns3/simple-net-device.h"

#include <stdexcept>

namespace ns3::manetcache::test
{

/// What a script on a network of its own sets: node 0 is the origin, and nobody asks unless told.
inline const Settings SCRIPTED{{"content.origins", "[0]"}, {"workload.nodes", "[]"}};
inline const Settings ROUTED{{"search.method", "routed"}};

inline NodeContainer
PlacedNodes(uint32_t count)
{
    NodeContainer nodes(count);
    for (uint32_t node = 0; node < count; ++node)
    {
        const auto place = CreateObject<ConstantPositionMobilityModel>();
        place->SetPosition({200.0 * node, 0, 0});
        nodes.Get(node)->AggregateObject(place);
    }
    return nodes;
}

/// Five nodes with SimpleNetDevices, each of which hears only the next.
struct OwnChain
{
    static constexpr uint32_t LENGTH = 5;

    explicit OwnChain(uint16_t mtu = 1500)
        : nodes(PlacedNodes(LENGTH))
    {
        const auto channel = CreateObject<SimpleChannel>();
        devices = SimpleNetDeviceHelper().Install(nodes, channel);
        for (uint32_t from = 0; from < LENGTH; ++from)
        {
            devices.Get(from)->SetMtu(mtu);
            for (uint32_t to = 0; to < LENGTH; ++to)
            {
                if (from > to + 1 || to > from + 1)
                {
                    channel->BlackList(DynamicCast<SimpleNetDevice>(devices.Get(from)),
                                       DynamicCast<SimpleNetDevice>(devices.Get(to)));
                }
            }
        }
    }

    void InstallIp(const Ipv4RoutingHelper* routing)
    {
        InternetStackHelper stack;
        stack.SetIpv6StackInstall(false);
        if (routing != nullptr)
        {
            stack.SetRoutingHelper(*routing);
        }
        stack.Install(nodes);
        addresses = Ipv4AddressHelper("10.1.0.0", "255.255.0.0").Assign(devices);
    }

    /// In the list of protocols that ns-3 gives a node by default.
    void InstallStaticRoutes()
    {
        InstallIp(nullptr);
        for (uint32_t from = 0; from < LENGTH; ++from)
        {
            const auto table =
                Ipv4StaticRoutingHelper().GetStaticRouting(addresses.Get(from).first);
            for (uint32_t to = 0; to < LENGTH; ++to)
            {
                if (to != from)
                {
                    const Ipv4Address next = addresses.GetAddress(to > from ? from + 1 : from - 1);
                    table->AddHostRouteTo(addresses.GetAddress(to), next, 1);
                }
            }
        }
    }

    NodeContainer nodes;
    NetDeviceContainer devices;
    Ipv4InterfaceContainer addresses;
};

inline void
RunUntil(double seconds)
{
    Simulator::Stop(Seconds(seconds) - Simulator::Now());
    Simulator::Run();
}

/// Whether the applications refuse to start, with a message that has these words.
inline bool
IsRefused(const std::string& words)
{
    try
    {
        RunUntil(1);
    }
    catch (const std::invalid_argument& error)
    {
        return std::string(error.what()).find(words) != std::string::npos;
    }
    return false;
}

} // namespace ns3::manetcache::test

#endif // MANET_CACHE_OWN_STACK_H
