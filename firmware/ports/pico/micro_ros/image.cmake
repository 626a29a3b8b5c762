list(APPEND sources
  "${firmware}/ros/middleware_micro_ros.c" "${firmware}/ros/ros_link.c" "${firmware}/ros/session.c"
  micro_ros/main.c micro_ros/port.c micro_ros/stream_${PENDULUM_TRANSPORT}.c
)
target_include_directories(pendulum PRIVATE "${firmware}/ros" "${CMAKE_BINARY_DIR}")
target_include_directories(pendulum SYSTEM PRIVATE ${micro_ros_includes})
target_compile_definitions(pendulum PRIVATE
  PENDULUM_BAUD=${PENDULUM_BAUD}
  PENDULUM_DOMAIN_ID=${PENDULUM_DOMAIN_ID}
  PENDULUM_NAMESPACE="${PENDULUM_NAMESPACE}"
)
target_link_libraries(pendulum "${MICRO_ROS_PATH}/libmicroros.a" pico_rand)
pico_add_extra_outputs(pendulum)
