<?xml version="1.0" encoding="UTF-8"?>
<!-- A node that restarts after SIGKILL takes over the dead one's shared-memory port, and Fast DDS may then
     deliver nothing to it. Offering only a UDP locator for data avoids that, at any discovery range. -->
<profiles xmlns="http://www.eprosima.com/XMLSchemas/fastRTPS_Profiles">
  <participant profile_name="receive_by_udp" is_default_profile="true">
    <rtps>
      <defaultUnicastLocatorList>
        <locator><udpv4/></locator>
      </defaultUnicastLocatorList>
    </rtps>
  </participant>
</profiles>
