// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_CACHE_ROUTING_TABLES_H
#define MANET_CACHE_ROUTING_TABLES_H

// AODV scans its whole table at each look-up, and DSDV copies its own for each route that it
// hears. The engine compiles every file with this header first, which gives those three maps a
// container that is quick to scan. ns-3's code, and the order of its entries, stay as they are.

#include "sorted-table.h"

#include "ns3/ipv4-address.h"

#include <map>

namespace ns3
{
class EventId;

namespace aodv
{
class RoutingTableEntry;
}

namespace dsdv
{
class RoutingTableEntry;
}
} // namespace ns3

template <>
class std::map<ns3::Ipv4Address, ns3::aodv::RoutingTableEntry>
    : public ns3::manetcache::SortedTable<ns3::Ipv4Address, ns3::aodv::RoutingTableEntry>
{
};

template <>
class std::map<ns3::Ipv4Address, ns3::dsdv::RoutingTableEntry>
    : public ns3::manetcache::SortedTable<ns3::Ipv4Address, ns3::dsdv::RoutingTableEntry>
{
};

template <>
class std::map<ns3::Ipv4Address, ns3::EventId>
    : public ns3::manetcache::SortedTable<ns3::Ipv4Address, ns3::EventId>
{
};

#endif // MANET_CACHE_ROUTING_TABLES_H
