// Tutti's bench firmware. One sketch is both the send board and the read board: each command over USB picks the role.
// The protocol is in firmware/README.md, and the wiring in docs/how-to/boards.md. MIT licence.
#include "board.h"
#include "command.h"
#include "host.h"
#include "reader.h"
#include "sender.h"

static const uint8_t PROTOCOL_VERSION = 1;

static void introduce() {
  Serial.print(F("tutti-bench"));
  host::field(F("version"), PROTOCOL_VERSION);
  Serial.print(F(" board=" BOARD_NAME "\n"));
}

static void obey(char *line) {
  Command command(line);
  if (command.is("hello")) introduce();
  else if (command.is("send")) sendNotes(command);
  else if (command.is("bytes")) sendBytes(command);
  else if (command.is("listen")) listenForNotes(command);
  else host::refuse("command");
}

void setup() {
  pinMode(TRIGGER_PIN, OUTPUT);
  digitalWrite(TRIGGER_PIN, LOW);
  pinMode(LED_BUILTIN, OUTPUT);
  digitalWrite(LED_BUILTIN, LOW);
  host::begin();
  introduce();
}

void loop() {
  char *line = host::readLine();
  if (line) obey(line);
  else board::sleepUnlessData(Serial);
}
