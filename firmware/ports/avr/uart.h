#pragma once

void uart_start(void);
