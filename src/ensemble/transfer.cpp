#include "ensemble/transfer.hpp"

#include <algorithm>

#include "windows/tally.hpp"

namespace chronoflux {
namespace {

/// A member's first message, which gives the lengths of the others.
enum HeadEntry {
  head_status,
  head_refusal,
  head_steps,
  head_cfl,
  head_lengths,
  head_size = head_lengths + 4
};

}  // namespace

void send_members(const std::vector<MemberResult>& members, const Communicator& ranks) {
  for (const MemberResult& member : members) {
    const std::vector<double> letters(member.message.begin(), member.message.end());
    const auto lists = {&member.parameters, &letters, &member.frames, &member.final_state};
    std::vector<double> head{static_cast<double>(member.status), member.is_refused ? 1.0 : 0.0,
                             static_cast<double>(member.steps), member.peak_cfl};
    for (const std::vector<double>* list : lists) head.push_back(static_cast<double>(list->size()));
    ranks.send(head, 0);
    for (const std::vector<double>* list : lists) ranks.send(*list, 0);
  }
}

std::vector<MemberResult> receive_members(std::int64_t count, int from, const Communicator& ranks) {
  std::vector<MemberResult> members(count);
  for (MemberResult& member : members) {
    std::vector<double> head(head_size);
    ranks.receive(head, from);
    member.status = static_cast<Status>(static_cast<int>(head[head_status]));
    member.is_refused = head[head_refusal] != 0;
    member.steps = static_cast<std::int64_t>(head[head_steps]);
    member.peak_cfl = head[head_cfl];
    std::vector<double> letters;
    auto length = head.begin() + head_lengths;
    for (std::vector<double>* list : {&member.parameters, &letters, &member.frames, &member.final_state}) {
      list->resize(static_cast<std::size_t>(*length++));
      ranks.receive(*list, from);
    }
    for (const double letter : letters) member.message += static_cast<char>(letter);
  }
  return members;
}

void broadcast(EnsembleTally& tally, const Communicator& ranks) {
  for (std::int64_t* count : {&tally.finished, &tally.failed, &tally.warned, &tally.steps})
    broadcast_plain(*count, ranks);
  broadcast_plain(tally.peak_cfl, ranks);
  ranks.broadcast(tally.first_failure);
  ranks.broadcast(tally.first_warning);
}

}  // namespace chronoflux
