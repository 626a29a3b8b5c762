<?xml version="1.0" encoding="UTF-8"?>
<!-- A node that restarts after SIGKILL takes over the dead one's shared-memory port, and Fast DDS may then
     deliver nothing to it. Offering only a UDP locator for data avoids that, at any discovery range.
     One that misses a greeting hears nothing until the next, which by default takes 3 s. -->
<profiles xmlns="http://www.eprosima.com/XMLSchemas/fastRTPS_Profiles">
  <participant profile_name="receive_by_udp" is_default_profile="true">
    <rtps>
      <builtin>
        <discovery_config>
          <leaseAnnouncement><sec>0</sec><nanosec>400000000</nanosec></leaseAnnouncement>
        </discovery_config>
      </builtin>
      <defaultUnicastLocatorList>
        <locator><udpv4/></locator>
      </defaultUnicastLocatorList>
    </rtps>
  </participant>
</profiles>
