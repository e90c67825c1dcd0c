// SPDX-License-Identifier: GPL-2.0-only

#include "manet-cache-next-hop.h"

#include "ns3/aodv-routing-protocol.h"
#include "ns3/ipv4-list-routing.h"

namespace ns3::manetcache
{

// AODV's RouteOutput renews the route, and its table is private: the one other way to read it is to
// have all of it printed. An explicit instantiation may name a private member, and hands it out.
namespace aodvtable
{

using Entries = std::map<Ipv4Address, aodv::RoutingTableEntry>;

const Entries& Of(const aodv::RoutingProtocol& protocol);

template <aodv::RoutingTable aodv::RoutingProtocol::* TABLE, Entries aodv::RoutingTable::* ENTRIES>
struct Reader
{
    friend const Entries& Of(const aodv::RoutingProtocol& protocol)
    {
        return protocol.*TABLE.*ENTRIES;
    }
};

template struct Reader<&aodv::RoutingProtocol::m_routingTable,
                       &aodv::RoutingTable::m_ipv4AddressEntry>;

} // namespace aodvtable

Ptr<Ipv4Route>
PeekRoute(const Ptr<Ipv4RoutingProtocol>& protocol, Ipv4Address destination)
{
    if (const auto list = DynamicCast<Ipv4ListRouting>(protocol))
    {
        Ptr<Ipv4Route> route;
        for (uint32_t index = 0; !route && index < list->GetNRoutingProtocols(); ++index)
        {
            int16_t priority = 0;
            const auto listed = list->GetRoutingProtocol(index, priority);
            route = PeekRoute(listed, destination);
            // AODV takes every packet, and holds it until it has found a route.
            if (DynamicCast<aodv::RoutingProtocol>(listed))
            {
                break;
            }
        }
        return route;
    }
    if (const auto onDemand = DynamicCast<aodv::RoutingProtocol>(protocol))
    {
        const aodvtable::Entries& entries = aodvtable::Of(*onDemand);
        const auto found = entries.find(destination);
        const bool isValid = found != entries.end() && found->second.GetFlag() == aodv::VALID &&
                             !found->second.GetLifeTime().IsStrictlyNegative();
        return isValid ? found->second.GetRoute() : nullptr;
    }
    Ipv4Header header;
    header.SetDestination(destination);
    Socket::SocketErrno error{};
    return protocol->RouteOutput(Create<Packet>(), header, nullptr, error);
}

} // namespace ns3::manetcache
