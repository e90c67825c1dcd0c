// SPDX-License-Identifier: GPL-2.0-only

#include "manet-cache-link.h"

#include "../manet-cache-compat.h"
#include "manet-cache-ideal-link.h"

#include "ns3/ipv4.h"
#include "ns3/llc-snap-header.h"
#include "ns3/node.h"
#include "ns3/wifi-net-device.h"

#include <array>
#include <stdexcept>

namespace ns3::manetcache
{

namespace
{

/// Puts bytes that Rust laid out in front of a packet's virtual payload.
class OpaqueHeader : public Header
{
  public:
    static TypeId GetTypeId()
    {
        static const TypeId tid = TypeId("ns3::manetcache::OpaqueHeader")
                                      .SetParent<Header>()
                                      .SetGroupName("ManetCache")
                                      .AddConstructor<OpaqueHeader>();
        return tid;
    }

    OpaqueHeader() = default;

    explicit OpaqueHeader(Bytes bytes)
        : m_bytes(bytes)
    {
    }

    TypeId GetInstanceTypeId() const override
    {
        return GetTypeId();
    }

    uint32_t GetSerializedSize() const override
    {
        return static_cast<uint32_t>(m_bytes.size);
    }

    void Serialize(Buffer::Iterator start) const override
    {
        start.Write(m_bytes.data, GetSerializedSize());
    }

    /// Only packet printing reads one back, and it shows no fields.
    uint32_t Deserialize(Buffer::Iterator /*start*/) override
    {
        return 0;
    }

    void Print(std::ostream& /*out*/) const override
    {
    }

  private:
    Bytes m_bytes{nullptr, 0};
};

uint64_t
Fold(const Address& address)
{
    std::array<uint8_t, Address::MAX_SIZE> bytes{};
    const uint32_t length = address.CopyTo(bytes.data());
    uint64_t folded = 0;
    for (uint32_t index = 0; index < length; ++index)
    {
        folded = folded << 8 | bytes[index];
    }
    return folded;
}

/// Any NetDevice. A Wi-Fi one also tells of the frames that it gives up.
class DeviceLink : public Link
{
  public:
    DeviceLink(const Directory& directory, uint32_t member, LinkUser& user)
        : m_directory(directory),
          m_device(directory.GetDevice(member)),
          m_user(user)
    {
        m_device->GetNode()->RegisterProtocolHandler(MakeCallback(&DeviceLink::Receive, this),
                                                     ETHER_TYPE,
                                                     m_device);
        if (const auto wifi = DynamicCast<WifiNetDevice>(m_device))
        {
            wifi->GetMac()->TraceConnectWithoutContext("DroppedMpdu",
                                                       MakeCallback(&DeviceLink::Dropped, this));
        }
    }

    void Send(uint32_t to, const Outgoing& message) override
    {
        const Address address =
            to == EVERYONE ? m_device->GetBroadcast() : m_directory.GetDevice(to)->GetAddress();
        if (m_device->Send(MakePacket(message), address, ETHER_TYPE))
        {
            return;
        }
        m_user.FrameDropped();
        if (message.GetSize() > m_device->GetMtu())
        {
            m_user.FrameOversized(message.GetSize(), m_device->GetMtu());
        }
    }

    void Overhear() override
    {
        const uint16_t anyProtocol = 0;
        m_device->GetNode()->RegisterProtocolHandler(MakeCallback(&DeviceLink::Sniff, this),
                                                     anyProtocol,
                                                     m_device,
                                                     true);
    }

    void ShortcutBroadcasts() override
    {
        if (const auto wifi = DynamicCast<WifiNetDevice>(m_device))
        {
            compat::InterceptReception(wifi, [this](const WifiPsdu& psdu) { return Take(psdu); });
        }
    }

  private:
    /// A broadcast sets no NAV, draws no ACK and is not checked for repeats, so the MAC only copies
    /// it upwards.
    bool Take(const WifiPsdu& psdu)
    {
        constexpr std::size_t LLC = 8;
        const WifiMacHeader& header = psdu.GetHeader(0);
        if (!header.GetAddr1().IsBroadcast() || !header.IsData())
        {
            return false;
        }
        const Bytes bytes = Flatten(*psdu.GetPayload(0));
        if (bytes.size < LLC || (bytes.data[LLC - 2] << 8 | bytes.data[LLC - 1]) != ETHER_TYPE)
        {
            return false;
        }
        if (const uint32_t sender = m_directory.Find(header.GetAddr2()); sender != EVERYONE)
        {
            m_user.FrameReceived(sender, {bytes.data + LLC, bytes.size - LLC});
        }
        return true;
    }

    void Receive(Ptr<NetDevice> /*device*/,
                 Ptr<const Packet> packet,
                 uint16_t /*protocol*/,
                 const Address& from,
                 const Address& /*to*/,
                 NetDevice::PacketType /*type*/)
    {
        if (const uint32_t sender = m_directory.Find(from); sender != EVERYONE)
        {
            m_user.FrameReceived(sender, Flatten(*packet));
        }
    }

    void Sniff(Ptr<NetDevice> /*device*/,
               Ptr<const Packet> packet,
               uint16_t protocol,
               const Address& from,
               const Address& /*to*/,
               NetDevice::PacketType type)
    {
        if (type == NetDevice::PACKET_OTHERHOST)
        {
            m_user.FrameOverheard(m_directory.Find(from), protocol, Flatten(*packet));
        }
    }

    void Dropped(WifiMacDropReason reason, Ptr<const compat::Mpdu> mpdu)
    {
        if (!mpdu->GetHeader().IsData())
        {
            return;
        }
        m_user.FrameDropped();
        const Ptr<Packet> packet = mpdu->GetPacket()->Copy();
        LlcSnapHeader llc;
        packet->RemoveHeader(llc);
        if (reason == WIFI_MAC_DROP_REACHED_RETRY_LIMIT && llc.GetType() == ETHER_TYPE)
        {
            // The MAC is in the middle of its own work, and the user may send.
            const uint32_t to = m_directory.Find(mpdu->GetHeader().GetAddr1());
            Simulator::ScheduleNow(&DeviceLink::Failed, this, to, packet);
        }
    }

    void Failed(uint32_t to, Ptr<Packet> packet)
    {
        m_user.FrameFailed(to, Flatten(*packet));
    }

    const Directory& m_directory;
    Ptr<NetDevice> m_device;
    LinkUser& m_user;
};

/// The ideal device, without ns-3 packets in between.
class DirectLink : public Link
{
  public:
    DirectLink(const Directory& directory, uint32_t member, LinkUser& user)
        : m_directory(directory),
          m_device(DeviceOf(member))
    {
        m_device->SetDirectUser(&user, member);
    }

    void Send(uint32_t to, const Outgoing& message) override
    {
        m_device->SendDirect(to == EVERYONE ? nullptr : DeviceOf(to), message);
    }

    void Overhear() override
    {
        m_device->LetDirectUserOverhear();
    }

  private:
    IdealNetDevice* DeviceOf(uint32_t member) const
    {
        return static_cast<IdealNetDevice*>(PeekPointer(m_directory.GetDevice(member)));
    }

    const Directory& m_directory;
    IdealNetDevice* m_device;
};

} // namespace

Ptr<Packet>
MakePacket(const Outgoing& message)
{
    auto packet = Create<Packet>(message.payload);
    packet->AddHeader(OpaqueHeader(message.header));
    SetAccount(*packet, message.account);
    return packet;
}

Bytes
Flatten(const Packet& packet)
{
    static std::vector<uint8_t> buffer;
    const uint32_t size = packet.GetSize();
    if (buffer.size() <= size)
    {
        buffer.resize(size + 1);
    }
    packet.CopyData(buffer.data(), size);
    return {buffer.data(), size};
}

uint32_t
Directory::Add(const Ptr<NetDevice>& device)
{
    m_members[Fold(device->GetAddress())] = GetN();
    m_devices.push_back(device);
    return GetN() - 1;
}

uint32_t
Directory::GetN() const
{
    return static_cast<uint32_t>(m_devices.size());
}

const Ptr<NetDevice>&
Directory::GetDevice(uint32_t member) const
{
    return m_devices[member];
}

uint32_t
Directory::Find(const Address& address) const
{
    const auto found = m_members.find(Fold(address));
    return found == m_members.end() ? EVERYONE : found->second;
}

void
Directory::ResolveIpv4()
{
    for (auto member = static_cast<uint32_t>(m_ipv4Addresses.size()); member < GetN(); ++member)
    {
        const Ptr<Node> node = m_devices[member]->GetNode();
        const auto ipv4 = node->GetObject<Ipv4>();
        const int32_t interface = ipv4 ? ipv4->GetInterfaceForDevice(m_devices[member]) : -1;
        if (interface < 0 || ipv4->GetNAddresses(interface) == 0)
        {
            throw std::invalid_argument(
                "routed messages need an IPv4 address on the device of node " +
                std::to_string(node->GetId()) + ": assign one, or set NetworkRouting to oracle");
        }
        for (uint32_t other = 1; other < ipv4->GetNInterfaces(); ++other)
        {
            for (uint32_t index = 0; index < ipv4->GetNAddresses(other); ++index)
            {
                m_ipv4Sources.insert(ipv4->GetAddress(other, index).GetLocal().Get());
            }
        }
        m_ipv4Addresses.push_back(ipv4->GetAddress(interface, 0).GetLocal());
        m_ipv4Members[m_ipv4Addresses.back().Get()] = member;
    }
}

Ipv4Address
Directory::GetIpv4(uint32_t member) const
{
    return m_ipv4Addresses[member];
}

uint32_t
Directory::FindIpv4(Ipv4Address address) const
{
    const auto found = m_ipv4Members.find(address.Get());
    return found == m_ipv4Members.end() ? EVERYONE : found->second;
}

bool
Directory::IsFromMember(Ipv4Address source) const
{
    return m_ipv4Sources.count(source.Get()) > 0;
}

std::unique_ptr<Link>
Link::Attach(const Directory& directory, uint32_t member, LinkUser& user)
{
    if (DynamicCast<IdealNetDevice>(directory.GetDevice(member)))
    {
        return std::make_unique<DirectLink>(directory, member, user);
    }
    return std::make_unique<DeviceLink>(directory, member, user);
}

} // namespace ns3::manetcache
