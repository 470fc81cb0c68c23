# What FIX's messages, fields and codes are for, by MsgType, tag and wire value. Every FIX dictionary gets
# these, whatever it calls them. They are also the list of roles that any other dictionary chooses from.
messages:
  0: heartbeat
  1: test_request
  2: resend_request
  3: session_reject
  4: sequence_reset
  5: logout
  A: logon
  j: business_reject
  D: new_order
  AB: new_order
  s: new_cross
  G: amend
  AC: amend
  F: cancel
  u: cancel_cross
  q: mass_cancel
  r: mass_cancel_report
  H: status_request
  AF: mass_status_request
  8: execution_report
  9: cancel_reject
  Q: dont_know_trade
  S: quote
  i: mass_quote
  Z: quote_cancel
  AI: quote_status
  CW: quote_status
  b: mass_quote_ack
  R: quote_request
  AG: quote_request_reject
  AJ: quote_response
  AE: trade_report
  AR: trade_report_ack
  AD: trade_download
  AQ: trade_download_ack
  V: market_data_request
  W: market_data_snapshot
  X: market_data_incremental
  Y: market_data_reject
  f: security_status
  h: session_status

fields:
  34: msg_seq_num
  49: sender_comp_id
  56: target_comp_id
  43: poss_dup
  97: poss_resend
  52: sending_time
  122: orig_sending_time
  108: heart_bt_int
  141: reset_seq_num
  553: username
  554: password
  925: new_password
  112: test_req_id
  7: begin_seq_no
  16: end_seq_no
  36: new_seq_no
  123: gap_fill
  45: ref_seq_num
  371: ref_tag_id
  372: ref_msg_type
  373: session_reject_reason
  379: business_reject_ref_id
  380: business_reject_reason
  58: text
  1180: appl_id
  1181: appl_seq_num

  11: cl_ord_id
  41: orig_cl_ord_id
  37: order_id
  1: account
  528: order_capacity
  581: account_type
  55: symbol
  48: security_id
  22: security_id_source
  54: side
  38: order_qty
  152: cash_order_qty
  40: ord_type
  44: price
  99: stop_px
  59: time_in_force
  126: expire_time
  432: expire_date
  110: min_qty
  111: display_qty
  1138: display_qty
  1084: display_method
  18: exec_inst
  60: transact_time
  548: cross_id
  551: orig_cross_id
  552: sides

  17: exec_id
  19: exec_ref_id
  20: exec_trans_type
  150: exec_type
  39: ord_status
  32: last_qty
  31: last_px
  14: cum_qty
  151: leaves_qty
  6: avg_px
  880: trade_id
  378: restatement_reason
  442: multi_leg_reporting_type
  797: copy_msg_indicator
  103: ord_rej_reason
  102: cxl_rej_reason
  434: cxl_rej_response_to
  530: mass_cancel_type
  531: mass_cancel_response
  532: mass_cancel_reject_reason
  584: mass_status_req_id

  117: quote_id
  1166: quote_msg_id
  131: quote_req_id
  644: rfq_id
  132: bid_px
  133: offer_px
  134: bid_size
  135: offer_size
  537: quote_type
  297: quote_status
  1865: quote_ack_status
  298: quote_cancel_type
  300: quote_reject_reason
  658: quote_request_reject_reason
  694: quote_resp_type
  296: quote_sets
  295: quote_entries
  299: quote_entry_id
  368: quote_entry_reject_reason

  1003: trade_id
  571: trade_report_id
  572: trade_report_ref_id
  1041: firm_trade_id
  1427: side_exec_id
  487: trade_report_trans_type
  856: trade_report_type
  939: trade_report_status
  751: trade_report_reject_reason
  568: trade_request_id
  750: trade_request_status
  749: trade_request_result

  262: md_req_id
  263: subscription_type
  281: md_req_rej_reason
  146: instruments
  268: md_entries
  279: md_update_action
  269: md_entry_type
  278: md_entry_id
  280: md_entry_ref_id
  270: md_entry_px
  271: md_entry_size
  290: md_entry_position
  1023: md_price_level
  326: trading_status

codes:
  poss_dup: &flag {Y: yes, N: no}
  poss_resend: *flag
  reset_seq_num: *flag
  gap_fill: *flag
  copy_msg_indicator: *flag
  business_reject_reason: {8: throttled, 9: throttled, 10: throttled}
  side: {1: buy, 2: sell, 3: buy_minus, 4: sell_plus, 5: sell_short, 6: sell_short_exempt, 7: undisclosed, 8: cross}
  ord_type: {1: market, 2: limit, 3: stop, 4: stop_limit, 5: market_on_close, B: limit_on_close, D: previously_quoted,
             J: market_if_touched, K: market_to_limit, P: pegged}
  time_in_force: {0: day, 1: gtc, 2: at_the_opening, 3: ioc, 4: fok, 5: gtx, 6: gtd, 7: at_the_close}
  order_capacity: {A: agency, P: principal, R: riskless_principal}
  account_type: {1: client, 3: house}
  display_method: {3: random}
  exec_trans_type: {0: new, 1: cancel, 2: correct, 3: status}
  exec_type: {0: new, F: trade, 1: partial_fill, 2: fill, 3: done_for_day, 4: canceled, 5: replaced, 6: pending_cancel,
              7: stopped, 8: rejected, 9: suspended, A: pending_new, B: calculated, C: expired, D: restated,
              E: pending_replace, G: trade_correct, H: trade_cancel, I: order_status, L: triggered}
  ord_status: {0: new, 1: partially_filled, 2: filled, 3: done_for_day, 4: canceled, 5: replaced, 6: pending_cancel,
               7: stopped, 8: rejected, 9: suspended, A: pending_new, B: calculated, C: expired, E: pending_replace}
  multi_leg_reporting_type: {1: single, 2: leg, 3: multileg}
  ord_rej_reason: {1: unknown_symbol, 2: exchange_closed, 3: exceeds_limit, 5: unknown_order, 6: duplicate_order, 99: other}
  cxl_rej_reason: {0: too_late, 1: unknown_order, 3: already_pending, 6: duplicate_order, 99: other}
  cxl_rej_response_to: {1: cancel, 2: amend}
  mass_cancel_type: {1: instrument, 7: all}
  mass_cancel_response: {0: rejected, 1: instrument, 7: all}
  quote_type: {0: indicative, 1: tradeable}
  quote_status: {0: accepted, 16: accepted, 17: canceled, 1: canceled, 2: canceled, 3: canceled, 4: canceled, 6: canceled,
                 14: canceled, 15: canceled, 5: rejected, 7: expired, 9: not_found, 10: pending}
  quote_ack_status: {0: pending, 1: accepted, 2: rejected}
  quote_cancel_type: {1: instrument, 4: all, 5: quote}
  quote_resp_type: {1: hit, 2: counter, 3: expired, 6: pass, 7: end, 8: timed_out}
  trade_report_trans_type: {0: new, 1: cancel, 2: replace, N: new, C: cancel, R: replace}
  trade_report_type: {0: submit, 2: accept, 3: decline, 6: cancel, 7: cancel}
  trade_report_status: {0: accepted, 1: rejected}
  trade_request_status: {0: accepted, 1: completed, 2: rejected}
  subscription_type: {0: snapshot, 1: subscribe, 2: unsubscribe}
  md_update_action: {0: new, 1: change, 2: delete}
  md_entry_type: {0: bid, 1: offer, 2: trade, J: empty_book}
  trading_status: {2: halted, 3: resumed, 17: tradable, 18: not_tradable}

# When a message says no, and which fields say why, for a dictionary that has no `refusal` of its own. Of the
# fields under `when`, the first that the message has decides.
refusals:
  session_reject: {reason: [session_reject_reason, ref_tag_id, text]}
  business_reject: {reason: [business_reject_reason, text]}
  execution_report: {when: {exec_type: rejected, ord_status: rejected}, reason: [text, ord_rej_reason]}
  cancel_reject: {reason: [text, cxl_rej_reason]}
  mass_cancel_report: {when: {mass_cancel_response: rejected}, reason: [mass_cancel_reject_reason, text]}
  quote_status: {when: {quote_status: rejected, quote_ack_status: rejected}, reason: [text, quote_reject_reason]}
  mass_quote_ack: {when: {quote_status: rejected}, reason: [text, quote_reject_reason]}
  quote_request_reject: {reason: [text, quote_request_reject_reason]}
  trade_report_ack: {when: {trade_report_status: rejected}, reason: [text, trade_report_reject_reason]}
  trade_download_ack: {when: {trade_request_status: rejected}, reason: [text, trade_request_result]}
  market_data_reject: {reason: [text, md_req_rej_reason]}

# Fields with no role that a reply must repeat unchanged, if it repeats them. A group gives the field by which its
# entries are paired.
echoed: {15: yes, 21: yes, 29: yes, 47: yes, 77: yes, 114: yes, 167: yes, 200: yes, 201: yes, 202: yes, 211: yes, 526: yes,
         529: yes, 541: yes, 549: yes, 583: yes, 1091: yes, 1724: yes, 2362: yes, 2667: yes,
         453: 452, 2593: 2594, 555: 600}

# What a venue may rightly report otherwise than it was sent. These hold for every protocol.
may_change:
  pegged_price: {order: {ord_type: [pegged]}, fields: [price]}
  triggered_stop:
    {order: {ord_type: [stop, stop_limit, market_if_touched]}, report: {ord_type: [market, limit]}, fields: [ord_type]}
  market_to_limit: {order: {ord_type: [market_to_limit]}, fields: [ord_type, price]}
  market_price: {order: {ord_type: [market, stop, market_on_close]}, fields: [price]}
  random_peak: {order: {display_method: [random]}, fields: [display_qty]}
  restatement:
    report: {exec_type: [restated]}
    fields: [order_qty, price, stop_px, display_qty, min_qty, ord_type, time_in_force, expire_time, expire_date, account]
  bust: {report: {exec_type: [trade_cancel, trade_correct]}, fields: [order_qty]}
