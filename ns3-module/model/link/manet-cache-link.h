// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_CACHE_LINK_H
#define MANET_CACHE_LINK_H

#include "manet-cache-account.h"

#include "ns3/ipv4-address.h"
#include "ns3/net-device.h"
#include "ns3/packet.h"

#include <cstdint>
#include <limits>
#include <memory>
#include <unordered_map>
#include <unordered_set>
#include <vector>

namespace ns3::manetcache
{

/// IEEE's first EtherType for local experiments. One-hop messages go straight on the device.
constexpr uint16_t ETHER_TYPE = 0x88B5;

/// As a recipient, all neighbours.
constexpr uint32_t EVERYONE = std::numeric_limits<uint32_t>::max();

/// Bytes owned by someone else.
struct Bytes
{
    const uint8_t* data;
    std::size_t size;
};

/// A message on its way out: these bytes, then `payload` zeros.
struct Outgoing
{
    Bytes header;
    uint32_t payload;
    Account account;

    uint32_t GetSize() const
    {
        return static_cast<uint32_t>(header.size) + payload;
    }
};

/// The payload is ns-3's virtual zeros, which take no memory.
Ptr<Packet> MakePacket(const Outgoing& message);

/// A packet's bytes, valid until the next call.
Bytes Flatten(const Packet& packet);

/// Maps the members' numbers to their devices and back, as a filled ARP cache would.
class Directory
{
  public:
    /// Returns the new member's number.
    uint32_t Add(const Ptr<NetDevice>& device);
    uint32_t GetN() const;
    const Ptr<NetDevice>& GetDevice(uint32_t member) const;
    /// EVERYONE if the address is no member's.
    uint32_t Find(const Address& address) const;

    /// Looks up each device's IPv4 address, which it must have by now.
    void ResolveIpv4();
    Ipv4Address GetIpv4(uint32_t member) const;
    uint32_t FindIpv4(Ipv4Address address) const;
    /// IP takes a packet's source from the interface that it leaves by, which may be another.
    bool IsFromMember(Ipv4Address source) const;

  private:
    std::vector<Ptr<NetDevice>> m_devices;
    std::unordered_map<uint64_t, uint32_t> m_members;
    std::vector<Ipv4Address> m_ipv4Addresses;
    std::unordered_map<uint32_t, uint32_t> m_ipv4Members;
    std::unordered_set<uint32_t> m_ipv4Sources;
};

/// What a link tells the application.
class LinkUser
{
  public:
    virtual ~LinkUser() = default;
    virtual void FrameReceived(uint32_t from, Bytes bytes) = 0;
    /// A frame between two others, of any protocol. `from` is EVERYONE if it is no member.
    virtual void FrameOverheard(uint32_t from, uint16_t protocol, Bytes bytes) = 0;
    /// A frame for one neighbour did not get there.
    virtual void FrameFailed(uint32_t to, Bytes bytes) = 0;
    /// A frame was given up, for that reason or by a queue.
    virtual void FrameDropped() = 0;
    /// The device refused a message of this size.
    virtual void FrameOversized(uint32_t size, uint16_t mtu) = 0;
};

/// One hop, on whatever device a member has.
class Link
{
  public:
    /// The directory and the user must outlive the link.
    static std::unique_ptr<Link> Attach(const Directory& directory,
                                        uint32_t member,
                                        LinkUser& user);

    virtual ~Link() = default;
    virtual void Send(uint32_t to, const Outgoing& message) = 0;

    /// Starts passing on the frames between others.
    virtual void Overhear() = 0;

    /// Lets broadcasts for the user skip the layers that do nothing with them.
    virtual void ShortcutBroadcasts()
    {
    }
};

} // namespace ns3::manetcache

#endif // MANET_CACHE_LINK_H
