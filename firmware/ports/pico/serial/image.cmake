file(GLOB link_sources CONFIGURE_DEPENDS "${firmware}/serial/*.c")
list(APPEND sources ${link_sources} serial/main.c)
target_compile_definitions(pendulum PRIVATE USBD_PRODUCT="Pendulum")
pico_add_bin_output(pendulum)
