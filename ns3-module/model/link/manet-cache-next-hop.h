// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_CACHE_NEXT_HOP_H
#define MANET_CACHE_NEXT_HOP_H

#include "ns3/ipv4-route.h"
#include "ns3/ipv4-routing-protocol.h"

namespace ns3::manetcache
{

/// The route that a packet would take now, or null. Looking does not keep a route alive.
Ptr<Ipv4Route> PeekRoute(const Ptr<Ipv4RoutingProtocol>& protocol, Ipv4Address destination);

} // namespace ns3::manetcache

#endif // MANET_CACHE_NEXT_HOP_H
